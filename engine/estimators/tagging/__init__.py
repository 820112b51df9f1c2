"""Survival, movement and abundance from tagged fish.

Array axes keep this order: interval (or occasion), stock, area of departure, area of arrival.
"""
