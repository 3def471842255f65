"""The suite runner: tasks times configurations, run, validated and summarised."""
