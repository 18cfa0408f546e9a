"""Finds what a refused or overloaded design should change, by trying it. Private."""
