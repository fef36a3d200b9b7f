"""What programs and scripts rely on. surface.txt only ever gains lines: removing one breaks a promise.

To pin what has been added: python -m tests.public.test_surface >> tests/public/surface.txt
"""

import inspect
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

from typer.main import get_command

import muloop
from muloop.cli.main import app

PINNED = set(Path(__file__).with_name("surface.txt").read_text(encoding="utf-8").splitlines())
DECODER_MEMBERS = (
    "__init__",
    "observe",
    "ready",
    "trained",
    "evidence",
    "learn",
    "state",
    "restore",
    "smoothing_s",
)


def python_surface():
    for name in muloop.__all__:
        yield f"muloop.{name}"
        yield from parameters_of(f"muloop.{name}", getattr(muloop, name))
    for name in DECODER_MEMBERS:
        yield f"muloop.ImageryDecoder.{name}"
        yield from parameters_of(f"muloop.ImageryDecoder.{name}", getattr(muloop.ImageryDecoder, name))
    for name in sorted(muloop.ImageryDecoder.__abstractmethods__):
        yield f"muloop.ImageryDecoder.{name} is required"


def parameters_of(name, function):
    if not inspect.isfunction(function):
        return
    for place, parameter in enumerate(inspect.signature(function).parameters.values()):
        called = f"{name}({parameter.name})"
        yield called if parameter.kind is parameter.KEYWORD_ONLY else f"{called} at {place}"
        yield (
            f"{called} is required"
            if parameter.default is parameter.empty
            else f"{called} = {parameter.default!r}"
        )


def literals_in(hint):
    if get_origin(hint) is Literal:
        yield from get_args(hint)
    else:
        for part in get_args(hint):
            yield from literals_in(part)


def command_surface(name, command):
    yield name
    arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
    hints = get_type_hints(command.callback) if command.callback else {}
    choices = {option: list(literals_in(hint)) for option, hint in hints.items()}
    for parameter in command.params:
        is_argument = parameter in arguments
        for flag in [f"argument {arguments.index(parameter)}"] if is_argument else parameter.opts:
            yield f"{name} {flag}" + (
                " is a switch" if getattr(parameter, "is_flag", False) else " takes a value"
            )
            yield from [f"{name} {flag} is required"] * parameter.required
            yield from [f"{name} {flag} repeats"] * (parameter.multiple or parameter.nargs == -1)
            yield from (f"{name} {flag} {choice}" for choice in choices.get(parameter.name, ()))
        yield from (f"{name} {flag} is a switch" for flag in parameter.secondary_opts)
    for word in command.list_commands(None) if hasattr(command, "list_commands") else ():
        yield from command_surface(f"{name} {word}", command.get_command(None, word))


def surface():
    return [*python_surface(), *command_surface("muloop", get_command(app))]


def test_nothing_public_is_removed_or_renamed():
    assert sorted(line for line in PINNED - set(surface()) if not line.endswith(" is required")) == []


def test_nothing_more_is_required_of_old_callers():
    def owner(line):
        """The command, function or class that a requirement belongs to."""
        if "(" in line:
            return line.partition("(")[0]
        return line.rpartition(".")[0] or line.partition(" -")[0].partition(" argument")[0]

    added = (line for line in surface() if line not in PINNED and line.endswith(" is required"))
    assert [line for line in added if owner(line) in PINNED] == []


if __name__ == "__main__":
    print("".join(f"{line}\n" for line in surface() if line not in PINNED), end="")
