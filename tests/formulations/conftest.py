from collections.abc import Callable
from typing import NamedTuple

import pytest

import formulations


class Backend(NamedTuple):
    name: str
    solve: Callable
    build: Callable

    def fitting(self, instance, **options):
        return formulations.formulations_for(instance, self.name, **options)

    def add(self, built, constraint):
        built.model.add(constraint) if self.name == "cp-sat" else built.model.addConstraint(constraint)

    def minimise(self, built, objective):
        built.model.minimize(objective) if self.name == "cp-sat" else built.model.setObjective(objective)


@pytest.fixture(params=["cp-sat", "mip"])
def backend(request):
    if request.param == "cp-sat":
        return Backend("cp-sat", formulations.cp_sat, formulations.build_cp_sat)
    return Backend("mip", formulations.mip, formulations.build_mip)
