"""The page that runs symact in a browser: its answers, its files, and their build."""
