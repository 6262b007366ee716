"""`fuzzyrepro methods`."""

from fuzzyrepro.core.parameters import Parameter
from fuzzyrepro.registry import METHODS


def listing() -> str:
    lines = []
    for name, method in METHODS.items():
        lines += [f"{name}: {method.summary}", f"  source: {method.source}"]
        lines += [_parameter_line(*item) for item in method.parameters.items()]
        lines.append("")
    return "\n".join([*lines, "Set one with -p NAME VALUE. null is worked out from the image."])


def _parameter_line(name: str, parameter: Parameter) -> str:
    default = parameter.default
    shown = f"{default:g}" if isinstance(default, float) else str(default)
    shown = {"None": "null", "True": "true", "False": "false"}.get(shown, shown)
    choices = f" ({', '.join(parameter.choices)})" if parameter.choices else ""
    return f"  {f'{name} = {shown}':<24}{parameter.help}{choices}"
