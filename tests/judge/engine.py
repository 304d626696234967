"""The engine under test, in one long-lived Node process."""

import json
import subprocess
from pathlib import Path

from study import Json

HERE = Path(__file__).resolve().parent


class Engine:
    def __init__(self, checkout: Path) -> None:
        self.node = subprocess.Popen(
            ["node", "--import", "tsx", str(HERE / "engine.ts"), str(checkout.resolve())],
            cwd=HERE,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            encoding="utf8",
        )

    def ask(self, command: str, file: Json) -> Json:
        """The result of `plan` or `check`. An error has the status `refused` or `crashed`."""
        assert self.node.stdin
        assert self.node.stdout
        print(json.dumps({"command": command, "study": file}), file=self.node.stdin, flush=True)
        line = self.node.stdout.readline()
        if not line:
            raise RuntimeError("The engine's process ended.")
        result: Json = json.loads(line)
        return result

    def close(self) -> None:
        self.node.communicate()
