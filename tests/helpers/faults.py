"""Deliberate faults, put into the product for one test."""

import sys
from importlib import import_module


def corrupt(monkeypatch, name, alter):
    """Replace `bolza.<name>` by `alter(original)`, also in every module that has imported it by name."""
    path, attribute = name.split(":")
    module = import_module(f"bolza.{path}")
    if "." in attribute:
        kind, member = attribute.split(".")
        monkeypatch.setattr(getattr(module, kind), member, alter(vars(getattr(module, kind))[member]))
        return
    original = getattr(module, attribute)
    faulty = alter(original)
    for other in [found for key, found in sys.modules.items() if key.startswith("bolza.")]:
        if vars(other).get(attribute) is original:
            monkeypatch.setattr(other, attribute, faulty)


def then(change):
    """A fault that changes what a function returns."""
    return lambda function: lambda *args, **kwargs: change(function(*args, **kwargs))


def times(factor):
    return then(lambda value: value * factor)


def plus(shift):
    return then(lambda value: value + shift)


def becomes(value):
    return lambda original: value
