#!/usr/bin/env python3
"""A game on a tube: `python3 bricks.py [OPTIONS OF glowtube view]`. Arrows or the mouse move, and Space serves."""

import json
import os
import subprocess
import sys

COLORS = ["#40ff70", "#ffe040", "#ff9030", "#ff4060"]
BAT_REACH, BAT_SPEED, BALL_SPEED = 22, 260, 150


class Game:
    def __init__(self) -> None:
        self.bricks = {(column, row) for column in range(10) for row in range(4)}
        self.bat, self.lives = 160.0, 3
        self.ball, self.velocity = 0j, 0j  # Complex numbers make good points.

    def step(self, seconds: float, held: set[str]) -> None:
        self.bat += BAT_SPEED * seconds * (("right" in held) - ("left" in held))
        self.bat = min(max(self.bat, 10 + BAT_REACH), 310 - BAT_REACH)
        if not self.velocity:
            self.ball = complex(self.bat, 25)
            self.velocity = BALL_SPEED * (0.5 + 1j) if "space" in held else 0j
        ahead = self.ball + self.velocity * seconds
        brick = (int(ahead.real - 10) // 30, int(ahead.imag - 150) // 14)
        if not 12 < ahead.real < 308:
            self.velocity = -self.velocity.conjugate()
        elif ahead.imag > 228 or brick in self.bricks:
            self.bricks.discard(brick)
            self.velocity = self.velocity.conjugate()
        elif ahead.imag < 23 <= self.ball.imag and abs(ahead.real - self.bat) < BAT_REACH + 3:
            self.velocity = BALL_SPEED * complex((ahead.real - self.bat) / BAT_REACH, 1)
        elif ahead.imag < 0:
            self.lives, self.velocity = self.lives - 1, 0j
        else:
            self.ball = ahead

    def scene(self) -> str:
        items = [
            'Polyline(points: [(10, 10), (10, 230), (310, 230), (310, 10)], color: "#808080")',
            f'Rectangle(at: ({self.bat - BAT_REACH}, 15), size: ({2 * BAT_REACH}, 6), fill: "#2040ff")',
            f"Circle(center: ({self.ball.real}, {self.ball.imag}), radius: 2, intensity: 3)",
            f'Text(at: (18, 214), text: "SCORE {40 - len(self.bricks)}   BALLS {self.lives}", height: 9)',
        ]
        for column, row in self.bricks:
            items.append(f'Rectangle(at: ({12 + 30 * column}, {152 + 14 * row}), size: (26, 10), color: "{COLORS[row]}")')
        return f"Scene(display: Vector, items: [{', '.join(items)}])"


command = [os.environ.get("GLOWTUBE", "glowtube"), "view", "-", "--events", "--overlay", "none", *sys.argv[1:]]
tube = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
assert tube.stdin and tube.stdout
game, held, then = Game(), set[str](), 0.0
for event in map(json.loads, tube.stdout):
    if event["event"] == "key":
        held = held | {event["key"]} if event["down"] else held - {event["key"]}
    elif event["event"] == "mouse":
        game.bat = event["x"]
    elif event["event"] == "tick":
        game.step(min(event["time"] - then, 0.05), held)
        game, then = game if game.lives and game.bricks else Game(), event["time"]
        try:
            tube.stdin.write(f"{game.scene()}\n".encode())
        except OSError:  # The window has closed.
            break
sys.exit(tube.wait())
