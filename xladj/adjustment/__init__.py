"""From a Network to a Result: approximate coordinates, what is determined, the datum and the iteration."""
