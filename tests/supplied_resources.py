"""Seeded resources of each kind that a user can give as functions."""

import copy
import math

import numpy as np

from bnp.pricing import Resource

FULL = 6


def drive(arc, driven, data):
    driven[0] += data[2 * arc]
    return driven[0] * data[2 * arc + 1]


def drive_back(arc, load, data):
    load[0] += data[2 * arc + 1]
    return load[0] * data[2 * arc]


def carry(driven, load, data):
    return driven[0] * load[0]


def drain(arc, missing, data):
    missing[0] = max(0, missing[0] + data[arc])
    return 0 if missing[0] <= FULL else math.inf


def lasts(missing, needed, data):
    return 0 if missing[0] + needed[0] <= FULL else math.inf


def tire(arc, state, data):
    state[0], state[1] = max(0, state[0] + data[2 * arc]), state[1] + data[2 * arc + 1]
    return state[0] // 2 + (state[1] > 2) * data[2 * arc + 1] if max(state[0], state[1]) <= FULL else math.inf


def turn(arc, heading, data):
    heading[0] = (heading[0] + 1 + data[arc]) % 3 - 1
    return 2 * data[arc] if heading[0] < 0 else 0


def same(state, other, data):
    return state[0] == other[0]


def resource(kind, rng, network, **options):
    """Only arcs that use the main resource change a state, so that idle cycles stay idle."""
    first, second, swing = rng.integers([0, 0, -3], [3, 3, 5], (network.num_arcs, 3)).T * (network.use[:, 0] > 0)
    if kind == "load":  # a cost, with a join
        data = np.column_stack([first, second])
        return Resource(drive, [0], data, extend_back=drive_back, join=carry, **options)
    if kind == "limited load":
        data, least = np.column_stack([first, second]), np.minimum(first, second)
        return Resource(drive, [0], data, extend_back=drive_back, join=carry, limits=[99], least_use=least, **options)
    if kind == "battery":  # down and up, with a join
        return Resource(drain, [1], swing, extend_back=drain, join=lasts, limits=[FULL], **options)
    if kind == "fatigue":  # two places and a cost, forward only
        data = np.column_stack([swing, second])
        return Resource(tire, [0, 0], data, limits=[FULL] * 2, least_use=data, **options)
    assert kind == "heading"  # its own dominance, and states below 0
    return Resource(turn, [0], first, dominates=same, **options)


KINDS = ["load", "limited load", "battery", "fatigue", "heading", "heading+battery", "load+battery"]


def supplied(kinds, rng, network, **options):
    (network := copy.copy(network)).resources = tuple(
        resource(kind, rng, network, **options) for kind in kinds.split("+")
    )
    return network
