"""Finding plugins, and keeping the parts that they offer by name."""

from __future__ import annotations

import functools
import inspect
import re
import threading
import types
import warnings
from collections import ChainMap
from collections.abc import Mapping
from typing import Any

import attrs
import pluggy

from arithprop.errors import PluginError
from arithprop.plugin import hooks

KINDS = ("queue", "deferral", "initialisation")
PAPER_CODE = re.compile(r"[_PA][FD][_S]")
_NAME = re.compile(r"[\w.-]+")
_FUNCTIONS = {"function", "method", "staticmethod", "classmethod", "cython_function_or_method"}
# Any other built-in name gives way to an outside plugin's, so that a new part of ours breaks nobody's.
_FIXED = {"fifo", "min-domain", "buckets", "topological", "parent", "ancestor", "subtree"}
_FIXED |= {"immediate", "separated", "seeded"}


@attrs.frozen
class Part:
    """One queue, deferral or initialisation. `origin` is the distribution or module that it comes from."""

    name: str
    kind: str
    origin: str
    factory: hooks.Factory = attrs.field(repr=False)


class Registry:
    def __init__(self) -> None:
        # Outside parts, then ours. The three kinds share their names, so a strategy reads one way.
        self.parts: ChainMap[str, Part] = ChainMap({}, {})
        self.parsed: dict[str, Any] = {}  # strategies by their text, since one is looked up for every call
        self.problems: list[str] = []  # installed plugins that were skipped, and why
        self._manager = pluggy.PluginManager(hooks.PROJECT)
        self._manager.add_hookspecs(hooks)
        self._added: dict[int, tuple[object, object, list[Part]]] = {}  # a plugin, its hooks, and its parts

    def add(self, plugin: object, origin: str) -> None:
        """Take all of a plugin's parts, or none."""
        if id(plugin) in self._added:
            return
        name = f"{origin}:{id(plugin)}"
        try:
            hooked = _hooks_of(plugin)
            self._manager.register(hooked, name=name)
            self._manager.check_pending()
            parts = self._offered(hooked, origin)
        except Exception as error:
            if self._manager.has_plugin(name):
                self._manager.unregister(name=name)
            cause = error if isinstance(error, PluginError) else f"{type(error).__name__}: {error}"
            raise PluginError(f"the plugin from {origin} was not registered: {cause}") from error
        self.parts.maps[origin == hooks.PROJECT].update(parts)
        self.parsed.clear()
        self._added[id(plugin)] = plugin, hooked, list(parts.values())

    def remove(self, plugin: object) -> None:
        if id(plugin) not in self._added:
            raise PluginError(f"{plugin!r} is not a registered plugin")
        _, hooked, parts = self._added.pop(id(plugin))
        self._manager.unregister(hooked)
        self.parsed.clear()
        for part in parts:
            del self.parts.maps[part.origin == hooks.PROJECT][part.name]

    def _offered(self, plugin: object, origin: str) -> dict[str, Part]:
        others = [other for other in self._manager.get_plugins() if other is not plugin]
        parts: dict[str, Part] = {}
        for kind in KINDS:
            for offer in self._manager.subset_hook_caller(f"arithprop_{kind}s", others)():
                if not isinstance(offer, Mapping):
                    raise PluginError(f"arithprop_{kind}s must return a mapping of names to factories")
                for name, factory in offer.items():
                    self._check(name, factory, parts)
                    parts[name] = Part(name, kind, origin, factory)
        if not parts:
            raise PluginError("it offers nothing; mark its hooks with @arithprop.hookimpl")
        return parts

    def _check(self, name: Any, factory: Any, earlier: dict[str, Part]) -> None:
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise PluginError(f"{name!r} is no name for a strategy: use letters, digits, '-', '_' and '.'")
        if name == "auto" or PAPER_CODE.fullmatch(name):
            raise PluginError(f"the name {name!r} is reserved")
        taken = earlier.get(name) or self.parts.get(name)
        if taken and (taken.origin != hooks.PROJECT or name in _FIXED):
            raise PluginError(f"the name {name!r} clashes with the {taken.kind} from {taken.origin}")
        if not callable(factory):
            raise PluginError(f"the factory for {name!r} cannot be called")

    def discover(self) -> None:
        """Load the installed plugins one by one, so that a broken one stops no other. Ours come first."""
        for point in _entry_points():
            origin = hooks.PROJECT if _is_ours(point) else point.dist.name if point.dist else point.module
            try:
                self.add(_instance(point.load()), origin)
            except PluginError as error:
                self.problems.append(str(error))
            except (Exception, SystemExit) as error:
                cause = f"{type(error).__name__}: {error}"
                self.problems.append(f"the plugin {point.name!r} from {origin} could not be imported: {cause}")


def _instance(plugin: Any) -> object:
    return plugin() if isinstance(plugin, type) else plugin


def _hooks_of(plugin: object) -> object:
    """A plugin's hooks alone, as plain functions, since pluggy 1.7 overlooks compiled ones.

    Nothing else in the plugin is touched: it may be a lazy proxy, which any question would wake.
    """
    found = types.ModuleType("hooks")
    for name in dir(plugin):
        kind = type(inspect.getattr_static(plugin, name, None))
        if not name.startswith(hooks.PROJECT) and kind.__name__ not in _FUNCTIONS:
            continue
        hook = getattr(plugin, name)
        options = getattr(hook, f"{hooks.PROJECT}_impl", None)
        if not isinstance(options, dict):
            continue
        if options.get("wrapper") or options.get("hookwrapper"):
            raise PluginError(f"{name} is a wrapper, but a plugin can only offer parts of its own")
        setattr(found, name, hook if inspect.isfunction(hook) or inspect.ismethod(hook) else _plain(hook))
    return found


def _plain(hook: Any) -> Any:
    return functools.wraps(hook)(lambda: hook())


@functools.cache
def built_in(name: str) -> Part:
    """One of our own parts, whatever an outside plugin has named so. No other plugin is loaded."""
    alone = Registry()
    for point in _entry_points():
        if point.name == name and _is_ours(point):
            alone.add(point.load(), hooks.PROJECT)
            return alone.parts[name]
    raise PluginError(f"the built-in plugin {name!r} is not installed; install arithprop again")


@functools.cache
def _entry_points() -> list[Any]:
    from importlib.metadata import entry_points

    return sorted(entry_points(group=hooks.PROJECT), key=lambda point: not _is_ours(point))


def _is_ours(point: Any) -> bool:
    return point.module.startswith("arithprop_strategies.")


_lock = threading.RLock()
_registry: Registry | None = None


def registry() -> Registry:
    global _registry
    with _lock:
        if _registry is None:
            _registry = Registry()
            try:
                _registry.discover()
            except BaseException:
                _registry = None
                raise
            for problem in _registry.problems:
                warnings.warn(problem, RuntimeWarning, stacklevel=2)
        return _registry


def register(plugin: object) -> object:
    """Add a `plugin` without installing it: a module, an object or a class with `@hookimpl` functions.

    Returns what `unregister` takes.

    >>> class Stack(list):
    ...     push = list.append
    >>> class Plugin:
    ...     @ap.hookimpl
    ...     def arithprop_queues(self):
    ...         return {"stack": lambda view: Stack()}
    >>> plugin = ap.register(Plugin)
    >>> ap.generate("grid", 9).propagate("stack").status
    'consistent'
    >>> ap.unregister(plugin)
    """
    plugin = _instance(plugin)
    with _lock:
        registry().add(plugin, getattr(plugin, "__name__", None) or type(plugin).__module__)
    return plugin


def unregister(plugin: object) -> None:
    """Take the names of a registered `plugin` away again, as a notebook must before it registers a new version.

    >>> class Plugin:
    ...     @ap.hookimpl
    ...     def arithprop_queues(self):
    ...         return {"mine": list}
    >>> ap.unregister(ap.register(Plugin))
    >>> "mine" in [part.name for part in ap.strategies()]
    False
    """
    with _lock:
        registry().remove(plugin)


def strategies() -> list[Part]:
    """Every registered queue, deferral and initialisation, each with its `name`, `kind` and `origin`.

    A strategy is named by its parts, joined by `+`, as in "min-domain+parent".

    >>> [part.kind for part in ap.strategies() if part.name in ("fifo", "parent")]
    ['queue', 'deferral']
    """
    with _lock:
        return sorted(registry().parts.values(), key=lambda part: KINDS.index(part.kind))
