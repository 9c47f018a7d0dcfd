"""Import paths of release 0.1 that now lead elsewhere. An old path gives the very module at the new one."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "proofs.decide": "proofs.engine.decide",
    "proofs.derivation": "proofs.engine.derivation",
    "proofs.mixture": "proofs.two_inputs.mixture",
    "proofs.symbolic": "proofs.engine.symbolic",
}


class Forwarder(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(fullname, self) if fullname in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])
