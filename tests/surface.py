"""What the installed bnp offers to programs and to the shell, as plain data."""

import dataclasses
import inspect


def members(module, name):
    """A name with its parameters, and for a class each public member as ``Class.member``."""
    value = getattr(module, name)
    yield name, parameters(value)
    if isinstance(value, type):
        for member in sorted(member_names(value)):
            yield f"{name}.{member}", parameters(getattr(value, member, None))


def member_names(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("bnp")]
    fields = [field.name for field in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    declared = [name for base in ours for name in (*vars(base), *inspect.get_annotations(base))]
    return {name for name in (*fields, *declared) if not name.startswith("_")}


def parameters(value):
    """``[name, kind, is optional]`` for each parameter of one of our functions or classes."""
    if not callable(value) or not getattr(value, "__module__", "").startswith("bnp"):
        return None
    try:
        listed = inspect.signature(value).parameters.values()
    except ValueError:  # an exception that takes whatever its base takes
        return None
    return [[each.name, each.kind.name, each.default is not each.empty] for each in listed]


def commands():
    """The words of each command, with each of its flags and arguments."""
    from bnp.cli.app import app

    def below(words, command):
        places = iter(range(1, 100))
        for each in command.params:
            for flag in [*each.opts, *each.secondary_opts]:
                yield (
                    words,
                    {
                        "name": flag if flag.startswith("-") else f"argument {next(places)}",
                        "takes_value": not getattr(each, "is_flag", False),
                        "repeats": each.multiple or each.nargs < 0,
                        "required": each.required,
                    },
                )
        for word, child in getattr(command, "commands", {}).items():
            yield from below(f"{words} {word}", child)

    return list(below("bnp", app))
