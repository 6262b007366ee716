"""The commands and their flags."""

import argparse
import os
import re
from collections.abc import Container
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from fuzzyrepro.core.writing import user_path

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
    _parameter_flag(
        reproduce, "set a notebook's parameter; text is taken as typed, the rest as YAML"
    )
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
    add("names", nargs="+", metavar="PATH", help="image files, folders, or patterns like *.png")
    add(
        "--method",
        action="append",
        metavar="NAME",
        help="a method's name, or mine.py:my_method; repeat it for several (default: otsu)",
    )
    add(
        "--foreground",
        choices=(*POLARITIES, "auto"),
        default="bright",
        help="the objects; auto tells from each image or stack (default: bright)",
    )
    add("--channel", metavar="NAME", help="red, green, blue, or a channel's number or name")
    add("--classes", type=int, metavar="N", help="split into N classes, with N - 1 thresholds")
    _parameter_flag(parser, "set a parameter of each method that has it; the value is YAML")
    add("--out", type=_path, metavar="DIR", help="write each result as DIR/x.METHOD.png")
    add("--out-objects", choices=("white", "black"), help="their colour there (default: white)")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    add = parser.add_argument_group("scoring against ground truths").add_argument
    add("--truth", type=_path, metavar="DIR", help="score x.png against DIR/x.*, DIR/x_gt.*, ...")
    add("--truth-pattern", metavar="PATTERN", help="another naming, such as '*_outline'")
    add(
        "--truth-foreground",
        choices=POLARITIES,
        help="the objects in the truths (default: as --foreground; in labels, all but 0)",
    )
    add("--truth-threshold", type=float, metavar="LEVEL", help="the objects lie above this level")
    add("--truth-void", type=float, metavar="LABEL", help="a label that counts for nothing")


def _parameter_flag(parser: argparse.ArgumentParser, purpose: str) -> None:
    parser.add_argument(
        "-p",
        dest="parameters",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help=purpose,
    )


def _path(text: str) -> Path:
    if not text:  # most often an unset shell variable, which must not mean the current folder
        raise argparse.ArgumentTypeError("the path is empty")
    return user_path(text)


def parsed_values(
    pairs: list[list[str]], texts: Container[str] = (), collections: Container[str] = ()
) -> dict[str, Any]:
    """The values of `-p`: as typed for the parameters in `texts`, and else read as YAML.

    The parameters in `collections` take a list or a mapping in YAML, and all else as typed.
    """
    values: dict[str, Any] = {}
    for name, text in pairs:
        is_text = name in texts or name in collections
        values[name] = text if is_text and _is_plain(text) else _from_yaml(name, text)
        if name in collections and not os.path.lexists(text):
            with suppress(ValueError):
                if isinstance(parsed := _from_yaml(name, text), list | dict):
                    values[name] = parsed
    return values


def _is_plain(text: str) -> bool:
    """Whether this is neither YAML's word for no value nor text that is already in its quotes."""
    return not re.fullmatch(r"""null|"[^"]*"|'[^']*'""", text) or Path(text).exists()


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
