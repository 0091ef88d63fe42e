"""Multi-state models in continuous time: probabilities, reserves and surplus."""

from symact.models.states import reserves  # noqa: F401  (it gives policies their own words)
