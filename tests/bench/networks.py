"""Large simulated networks as gama-local files: a jittered 200 m grid in random order, free on its corners."""

import math

import numpy as np

STEPS = {"levelling": ((0, 1), (1, 0)), "plane": ((0, 1), (1, 0), (1, 1), (0, -1), (-1, 0), (-1, -1))}


def write(path, kind, points, *, bare=False, seed=1):
    """A plane station reads directions to 5 cc and distances to 2 mm. Levelling is to 1 mm/√km."""
    random, side = np.random.default_rng(seed), math.isqrt(points)
    true = np.dstack((*np.indices((side, side)) * 200.0, np.zeros((side, side))))
    true += random.uniform(-50, 50, true.shape) + np.array([5e6, 4e5, 100])
    cells = [divmod(int(number), side) for number in random.permutation(side * side)]
    with open(path, "w", encoding="ascii") as file:
        file.write('<?xml version="1.0"?>\n<gama-local><network><parameters sigma-apr="1"/>\n')
        file.write('<points-observations direction-stdev="5" distance-stdev="2">\n')
        for i, j in cells:
            x, y, z = true[i, j] + random.normal(0, 0.02, 3)
            given, axes = (f'x="{x:.3f}" y="{y:.3f}"', "xy") if kind == "plane" else (f'z="{z:.3f}"', "z")
            if {i, j} <= {0, side - 1}:
                axes = axes.upper()
            file.write(f'<point id="{i}.{j}" {given if axes.isupper() or not bare else ""} adj="{axes}"/>\n')
        for i, j in cells:
            zero, lines = random.uniform(0, 400), []
            for k, m in ((i + di, j + dj) for di, dj in STEPS[kind] if 0 <= i + di < side and 0 <= j + dj < side):
                dx, dy, dz = (true[k, m] - true[i, j]).tolist()
                length, noise = math.hypot(dx, dy), random.normal(size=2).tolist()
                if kind == "plane":
                    gon = (math.atan2(dy, dx) / math.pi * 200 - zero + 5e-4 * noise[0]) % 400
                    lines.append(f'<direction to="{k}.{m}" val="{gon:.5f}"/>')
                    lines.append(f'<distance to="{k}.{m}" val="{length + 0.002 * noise[1]:.4f}"/>')
                else:
                    rise = dz + noise[0] * math.sqrt(length / 1000) / 1000
                    lines.append(f'<dh from="{i}.{j}" to="{k}.{m}" val="{rise:.5f}" dist="{length / 1000:.3f}"/>')
            opening = f'obs from="{i}.{j}"' if kind == "plane" else "height-differences"
            if lines:
                file.write("\n".join([f"<{opening}>", *lines, f"</{opening.split()[0]}>\n"]))
        file.write("</points-observations></network></gama-local>\n")
    return path
