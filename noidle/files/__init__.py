"""Reading and writing instances and schedules. docs/file-formats.md describes the formats."""
