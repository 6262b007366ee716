"""The commands and their flags."""

import argparse
import re
from pathlib import Path
from typing import Any, NoReturn

POLARITIES = ("bright", "dark")


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # An abbreviation that works today would break on the day that a flag is added.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"fuzzyrepro: {message} (see {self.prog} --help)\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"fuzzyrepro {version('fuzzyrepro')}")
        parser.exit()


def parse(argv: list[str]) -> argparse.Namespace:
    parser = _parser()
    split = argv.index("--") if argv[:1] == ["lab"] and "--" in argv else len(argv)
    arguments, rest = parser.parse_known_args(argv[:split])
    arguments.jupyter_args = argv[split + 1 :]
    if rest and (not hasattr(arguments, "names") or any(word.startswith("-") for word in rest)):
        advice = "; put Jupyter's own after --" if arguments.command == "lab" else ""
        parser.error(f"unknown arguments: {' '.join(rest)}{advice}")
    if rest:  # argparse leaves over the names that follow a flag
        arguments.names = [*arguments.names, *rest]
    return arguments


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="fuzzyrepro", description="Fuzzy image thresholding, reproduced.")
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary)

    _threshold_flags(command("threshold", "threshold image files, and print a CSV table"))
    command("methods", "list the methods, with their parameters and defaults")
    reproduce = command("reproduce", "run the notebooks and write the report")
    reproduce.add_argument("names", nargs="*", metavar="NOTEBOOK", help="such as pal_ghosh")
    _parameter_flag(reproduce, "set a notebook's parameter")
    reproduce.add_argument(
        "--out", type=_path, default="build", metavar="DIR", help="the report's folder (build)"
    )
    command("fetch", "download the real images")
    lab = command("lab", "open the notebooks in JupyterLab")
    lab.usage = "fuzzyrepro lab [-h] [FOLDER] [-- JUPYTER_ARGS]"
    lab.add_argument("folder", nargs="?", type=_path, metavar="FOLDER", help="the working folder")
    return parser


def _threshold_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("names", nargs="+", metavar="PATH", help="image files, or folders of them")
    add("--method", action="append", metavar="NAME", help="repeat it for several (default: otsu)")
    add("--foreground", choices=POLARITIES, default="bright", help="the objects (default: bright)")
    _parameter_flag(parser, "set a parameter of each method that has it")
    add("--truth", type=_path, metavar="DIR", help="score x.png against DIR/x.* or DIR/x_gt.*")
    add(
        "--truth-foreground",
        choices=POLARITIES,
        help="the objects in the truths (default: as --foreground; in labels, all but 0)",
    )
    add("--out", type=_path, metavar="DIR", help="write each binary as DIR/x.METHOD.png")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def _parameter_flag(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help=f"{purpose}; the value is YAML",
    )


def _path(text: str) -> Path:
    if not text:  # most often an unset shell variable, which must not mean the current folder
        raise argparse.ArgumentTypeError("the path is empty")
    return Path(text)


def parsed_values(pairs: list[list[str]]) -> dict[str, Any]:
    """The values of `-p`, read as YAML."""
    return {name: _from_yaml(name, text) for name, text in pairs}


def _from_yaml(name: str, text: str) -> Any:
    import yaml

    class Loader(yaml.SafeLoader):
        """Unlike YAML 1.1, takes 1e-3 for a number and a date (a folder, say) for text."""

    exponent = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$")
    Loader.add_implicit_resolver("tag:yaml.org,2002:float", exponent, list("-+.0123456789"))
    Loader.add_constructor("tag:yaml.org,2002:timestamp", Loader.construct_yaml_str)
    try:
        return yaml.load(text, Loader)
    except yaml.YAMLError:
        raise ValueError(f"-p {name}: {text!r} is not valid YAML") from None
