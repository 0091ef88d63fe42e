"""Files of mortality tables and improvement scales."""
