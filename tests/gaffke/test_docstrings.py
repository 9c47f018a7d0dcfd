"""Every public callable has a docstring in Numpydoc's form, and its examples run."""

import doctest
import inspect
import re
import sys
from types import ModuleType

import pytest

import gaffke


def public_callables(module):
    for name in module.__all__:
        value = getattr(module, name)
        if isinstance(value, ModuleType):
            yield from public_callables(value)
        elif callable(value):
            yield value
            if inspect.isclass(value):
                members = vars(value).items()
                yield from (member for key, member in members if key[0] != "_" and inspect.isfunction(member))


CALLABLES = [*public_callables(gaffke), *public_callables(gaffke.execution)]
each_callable = pytest.mark.parametrize(
    "public", CALLABLES, ids=lambda public: f"{public.__module__}.{public.__qualname__}"
)


def described(section):
    """The names that a section lists, each with an indented description under it."""
    lines = re.findall(r"^(\w+(?:, \w+)*)(?: : .*)?\n    \S", section, re.MULTILINE)
    return [name for line in lines for name in line.split(", ")]


def test_the_list_reaches_modules_and_methods():
    assert {gaffke.certified.mean_test, gaffke.comparators.sd_bounds, gaffke.DirichletAverage.var} < {
        *CALLABLES
    }


@each_callable
def test_the_sections_are_there_and_name_every_argument(public):
    summary, *parts = re.split(r"\n\n(\w+)\n-+\n", inspect.getdoc(public))
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    arguments = [name for name in inspect.signature(public).parameters if name != "self" and name[0] != "_"]
    is_record = inspect.isclass(public) and bool(inspect.get_annotations(public))
    listing = "Attributes" if is_record else "Parameters"
    expected = [listing] * bool(arguments) + ["Returns"] * (not inspect.isclass(public))
    assert list(sections) == [*expected, "References", "Examples"]
    assert sorted(described(sections.get(listing, ""))) == sorted(arguments)
    assert summary.partition("\n")[0].endswith(".") and sections["References"].startswith(".. [1] ")


@each_callable
def test_the_examples_run(public):
    names = dict(vars(sys.modules[public.__module__]))
    test = doctest.DocTestParser().get_doctest(inspect.getdoc(public), names, public.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed


def test_the_example_of_the_package_runs():
    failed, attempted = doctest.testmod(gaffke)
    assert attempted and not failed


def test_the_call_map_names_every_entry_point_and_only_kernels():
    from gaffke import _kernels
    from gaffke._engine.kernels import Entry

    gaffke.certified, gaffke.combine_evalues  # noqa: B018
    lines = re.findall(r"^    ( *)(\w+)\.(\w+) ", _kernels.__doc__, re.MULTILINE)
    found = [(indent, getattr(sys.modules[f"gaffke._kernels.{file}"], name)) for indent, file, name in lines]
    entries = {entry for entry in Entry.instances if entry.function.__module__.startswith("gaffke._kernels")}
    assert {value for indent, value in found if not indent} == entries
    assert all(hasattr(value, "kernel_kind") for indent, value in found if indent)
