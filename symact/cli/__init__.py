"""The symact command."""
