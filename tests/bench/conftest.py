import emulators
import numpy as np
import pytest
from benchmark.job import Job
from support import models
from support.need import need


@pytest.fixture
def job_of():
    """A model, with a synthetic signal of one window and two hops."""
    need(emulators.arm_gcc(), "arm-none-eabi-gcc")

    def job(model):
        strengths = models.strengths("flexion", len(model.channels))
        return Job(model, models.emg(strengths, 1000, 5).astype(np.int16)).lasting(2)

    return job
