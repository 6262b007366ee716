"""`python check_headers.py REPORT`: a whole report still has each CSV file of release 0.2.

Each file must keep its columns; it may have gained others.
"""

import csv
import json
import sys
from pathlib import Path


def faults(report):
    released = json.loads((Path(__file__).parent / "0_2/headers.json").read_text("utf-8"))
    for name, columns in released.items():
        if not (report / name).is_file():
            yield f"{name} is gone"
            continue
        with (report / name).open(encoding="utf-8", newline="") as file:
            header = next(csv.reader(file))
        if lost := [column for column in columns if column not in header]:
            yield f"{name} has lost {', '.join(lost)}"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
