"""Cash flows, loans and yields."""
