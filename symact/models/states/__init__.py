"""Multi-state models in continuous time: chances, reserves and surplus."""
