"""`make lint`: numpydoc's checks, on everything public."""

import inspect
import sys

from numpydoc.validate import validate

import fuzzyrepro as fr

# An extended summary and "See Also" are optional, and the summary starts on the first line.
OPTIONAL = {"ES01", "SA01", "GL01"}
# A summary may be a noun phrase, such as "Area of a fuzzy set".
OPTIONAL |= {"SS05"}


def public_names():
    for prefix, module in {
        "": fr,
        "fuzzy.": fr.fuzzy,
        "plot.": fr.plot,
        "datasets.": fr.datasets,
    }.items():
        for name in module.__all__:
            member = getattr(module, name)
            if inspect.isfunction(member) or inspect.isclass(member):
                yield f"fuzzyrepro.{prefix}{name}", member
            if inspect.isclass(member):
                for key, method in vars(member).items():
                    if (
                        inspect.isfunction(method)
                        and key[0] != "_"
                        and "Parameters" in (method.__doc__ or "")
                    ):
                        yield f"fuzzyrepro.{prefix}{name}.{key}", method


def faults():
    for name, member in public_names():
        # A class that users never make themselves documents its attributes, not its arguments.
        made_for_users = inspect.isclass(member) and "Parameters" not in member.__doc__
        for code, message in validate(name)["errors"]:
            if code not in OPTIONAL and not (code == "PR01" and made_for_users):
                yield f"{name}: {code} {message}"
    for name, method in fr.METHODS.items():
        if "References\n" not in method.function.__doc__ and name != "auto":
            yield f"fr.METHODS[{name!r}]: no References section"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or 0)
