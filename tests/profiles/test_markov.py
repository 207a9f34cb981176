import numpy as np
import pytest
from scipy.signal import lfilter

from energyopt.profiles.markov import fit_chain


def history():
    """Two skewed series of 200 days that are correlated in time and with each other."""
    swings = lfilter([0.6], [1, -0.8], np.random.default_rng(0).standard_normal((2, 200, 24)))
    swings[1] = 0.8 * swings[0] + 0.6 * swings[1]
    return np.exp(0.3 * swings) * np.linspace(1, 3, 24)


def correlations(first, second):
    return np.array([np.corrcoef(a, b)[0, 1] for a, b in zip(first.T, second.T, strict=True)])


@pytest.mark.parametrize("limits", [None, np.array([[0, 9]])], ids=["empirical", "fitted"])
def test_samples_keep_hourly_means_spreads_and_lag_1_correlation(limits):
    past = history()[0]
    new = fit_chain(past[None], 50, limits).sample(20000, np.random.default_rng(1))[0]
    np.testing.assert_allclose(new.mean(axis=0), past.mean(axis=0), rtol=0.01)
    np.testing.assert_allclose(new.std(axis=0), past.std(axis=0), rtol=0.03)
    lagged = [correlations(days[:, 1:], days[:, :-1]) for days in (new, past)]
    np.testing.assert_allclose(*lagged, atol=0.03 if limits is None else 0.05)  # A fit moves the outliers.
    assert len(np.unique(new, axis=0)) > 19000
    assert np.isin(new, past).all() == (limits is None)


def test_a_joint_chain_keeps_the_correlation_between_series():
    past = history()
    new = fit_chain(past, 10).sample(20000, np.random.default_rng(1))
    np.testing.assert_allclose(correlations(*new), correlations(*past), atol=0.02)


def test_transitions_are_as_frequent_as_in_the_history_and_forget_earlier_steps():
    """From 5, two of three days go on to 1. That the one from 1 went to 9 is forgotten."""
    past = np.array([[[0, 5, 1], [0, 5, 1], [1, 5, 9], [1, 7, 9]]], dtype=float)
    new = fit_chain(past, 2).sample(20000, np.random.default_rng(1))[0]
    assert (new[(new[:, 0] == 1) & (new[:, 1] == 5), 2] == 1).mean() == pytest.approx(2 / 3, abs=0.02)
    assert (new[new[:, 1] == 7, 2] == 9).all()


def test_fitted_values_stay_within_the_limits_and_a_constant_step_stays():
    past = np.array([[[0, 0.0, 0], [0, 0.1, 1], [0, 0.9, 1]]])
    new = fit_chain(past, 5, np.array([[0, 1]])).sample(2000, np.random.default_rng(1))[0]
    assert (new[:, 0] == 0).all()
    assert 0 <= new.min() <= new.max() <= 1
