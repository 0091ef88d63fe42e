"""Models built on the core: cash flows, loans, pensions."""
