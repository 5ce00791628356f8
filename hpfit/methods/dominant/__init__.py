"""The best-supported hyperplane, even of a minority. docs/planes.md gives the reasons."""
