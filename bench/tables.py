"""Regenerates the manual's accuracy tables. Usage: python3 bench/tables.py [PAGE...]

A table that stands under a line <!-- bench ARGUMENTS --> is replaced by the first table which that benchmark prints.
Those on real recordings need DBS_DATA.
"""

import re
import shlex
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
BENCH = ROOT / "bench/DbsController.Bench"
TABLE = r"(?:^\|.*\n)+"


def measure(arguments: str) -> str:
    print(f"Running {arguments}", file=sys.stderr)
    command = ["dotnet", "run", "--no-build", "--project", str(BENCH), "--", *shlex.split(arguments)]
    run = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    table = re.search(TABLE, run.stdout, re.MULTILINE)
    if run.returncode != 0 or table is None:
        sys.exit(f"error: the benchmark '{arguments}' gave no table, so its page is unchanged.")
    return table[0]


def regenerate(page: Path) -> None:
    text = page.read_text(encoding="utf-8")
    text = re.sub(rf"^(<!-- bench (.+) -->\n+){TABLE}", lambda found: found[1] + measure(found[2]), text, flags=re.MULTILINE)
    page.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    subprocess.run(["dotnet", "build", "-v", "quiet", str(BENCH)], check=True)
    for path in [Path(argument) for argument in sys.argv[1:]] or sorted(ROOT.glob("docs/*/*.md")):
        regenerate(path)
