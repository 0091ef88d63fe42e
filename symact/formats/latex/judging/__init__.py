"""The verdict on one link of a document."""
