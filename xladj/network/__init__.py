"""The model: points, observations and settings, in metres and clockwise radians, in east, north, height."""
