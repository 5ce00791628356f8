"""The best-supported hyperplane, even of a minority. docs/methods.md gives the reasons."""
