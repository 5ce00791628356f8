"""The compare stage: published figures and claims, each with its verdict."""
