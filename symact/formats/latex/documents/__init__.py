"""From a document to the links that it states, each with what the text says around it."""
