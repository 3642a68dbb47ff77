"""Small changes to a network of a million constraints."""

from .changes import anchored_grid, check_each, constraint, local_changes, plan, tight_arcs, try_out
from .checks import worked


class Trials:
    version = "1"

    def setup(self):
        self.network = anchored_grid(501 * 501)
        self.changes = local_changes(self.network, 100)

    def time_hundred_trials(self):
        for change in self.changes:
            worked(try_out(self.network, change))

    def peakmem_hundred_trials(self):
        self.time_hundred_trials()

    def track_propagated(self):
        return sum(try_out(self.network, change).stats.propagated for change in self.changes)

    track_propagated.unit = "variables"

    def time_afresh(self):
        worked(self.network.propagate(fresh=True))


class Repairs:
    """Each change is made in a trial of its own, so that every iteration starts from the same network."""

    version = "1"
    params = ("halve", "double", "remove")
    param_names = ("change",)

    def setup(self, change):
        self.network = anchored_grid(501 * 501)
        self.arcs = tight_arcs(self.network, 100)

    def repairs(self, change):
        for number, (x, y, length) in self.arcs:
            with self.network.trial():
                if change == "remove":
                    self.network.remove(number)
                else:
                    new = length // 2 if change == "halve" else 2 * length
                    self.network.replace(number, constraint(self.network, (x, y, new)))
                result = self.network.propagate()
            assert result.status == "consistent"
            yield result.stats.propagated

    def time_hundred_repairs(self, change):
        assert sum(self.repairs(change))

    def track_propagated(self, change):
        return sum(self.repairs(change))

    track_propagated.unit = "variables"


class GrowingPlan:
    version = "1"

    def setup(self):
        self.changes = plan(300)

    def time_check_after_each_constraint(self):
        assert all(check_each(300, self.changes))
