"""A Heterogeneous Graph Transformer over customers, merchants and products. Needs the extra `hgt`."""

import io
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl
import torch
from torch_geometric.nn import HGTConv

from ringwatch.detectors.syndicates.learning.features import Features
from ringwatch.detectors.syndicates.network import Flags, Floats, Integers, columns, totals

WIDTH = 32
HEADS = 2
LAYERS = 2
MOST_EPOCHS = 80
PATIENCE = 12
# A node hears from this many neighbours of each kind, the most frequent ones. It bounds memory on hubs.
MOST_NEIGHBOURS = 10

# With several threads torch's sums vary from run to run, and on a busy machine they mostly wait for each other.
torch.set_num_threads(1)

_PARTIES = ("customer", "merchant")
_KINDS = (*_PARTIES, "product")
_RELATIONS = (
    *((source, name, target) for name in ("pays", "paid_by") for source in _PARTIES for target in _PARTIES),
    *((party, "bought", "product") for party in _PARTIES),
    *(("product", "bought_by", party) for party in _PARTIES),
    ("merchant", "sells", "product"),
    ("product", "sold_by", "merchant"),
)
_PRODUCT_FEATURES = 3


@dataclass(frozen=True)
class Input:
    nodes: dict[str, Any]
    edges: dict[tuple[str, str, str], Any]
    rows: Any
    """For each position in the network, its row among the customers followed by the merchants."""

    @classmethod
    def of(cls, features: Features, trade: pl.DataFrame) -> Self:
        network, scaled = features.network, features.scaled()
        buyer, seller, product, sales = columns(trade, "buyer", "seller", "product", "payments")
        products = int(product.max(initial=-1)) + 1
        kind = np.concatenate([network.merchants.astype(np.int64), np.full(products, _KINDS.index("product"))])
        rows = np.argsort(np.argsort(kind, kind="stable"))
        place = rows - np.searchsorted(np.sort(kind), kind)

        sender, receiver, payments = columns(network.links, "sender", "receiver", "payments")
        item = product + network.size
        pairs = {
            "pays": (sender, receiver, payments),
            "paid_by": (receiver, sender, payments),
            "bought": (buyer, item, sales),
            "bought_by": (item, buyer, sales),
            "sells": (seller, item, sales),
            "sold_by": (item, seller, sales),
        }
        edges = {}
        for source_kind, name, target_kind in _RELATIONS:
            source, target, count = pairs[name]
            wanted = (kind[source] == _KINDS.index(source_kind)) & (kind[target] == _KINDS.index(target_kind))
            if wanted.any():
                kept = _most_frequent(place[source[wanted]], place[target[wanted]], count[wanted])
                edges[source_kind, name, target_kind] = torch.from_numpy(kept)

        sold, buyers = totals(product, sales, products), np.bincount(product, minlength=products)
        nodes = {
            "customer": scaled[~network.merchants],
            "merchant": scaled[network.merchants],
            "product": np.log1p(np.column_stack([sold, buyers, sold / np.maximum(buyers, 1)])) / 2,
        }
        tensors = {name: torch.tensor(values, dtype=torch.float32) for name, values in nodes.items()}
        return cls(tensors, edges, torch.from_numpy(rows[: network.size]))


def _most_frequent(source: Integers, target: Integers, count: Integers) -> Integers:
    pairs = pl.DataFrame({"source": source, "target": target, "count": count}).group_by("source", "target").sum()
    ranked = pairs.sort("target", "count", "source", descending=[False, True, False])
    kept = ranked.filter(pl.int_range(pl.len()).over("target") < MOST_NEIGHBOURS)
    return np.stack(columns(kept, "source", "target"))


def _layers(features: int) -> Any:
    inputs = dict.fromkeys(_PARTIES, features) | {"product": _PRODUCT_FEATURES}
    convolutions = [HGTConv(WIDTH, WIDTH, (list(_KINDS), list(_RELATIONS)), HEADS) for _ in range(LAYERS)]
    return torch.nn.ModuleDict(
        {
            "inputs": torch.nn.ModuleDict({kind: torch.nn.Linear(size, WIDTH) for kind, size in inputs.items()}),
            "convolutions": torch.nn.ModuleList(convolutions),
            "head": torch.nn.Linear(WIDTH, 1),
        }
    )


def _forward(layers: Any, given: Input) -> Any:
    state = {kind: layers["inputs"][kind](values).relu() for kind, values in given.nodes.items()}
    for convolution in layers["convolutions"]:
        # A kind of node that nothing points at keeps its state.
        state |= {kind: new for kind, new in convolution(state, given.edges).items() if new is not None}
    return torch.cat([state[party] for party in _PARTIES])[given.rows]


def train(
    given: Input, positions: Integers, fraud: Flags, watched: Flags, seed: int, progress: Callable[[str], None]
) -> bytes:
    """Learns from the labels that are not `watched`, and gives the weights that did best on those that are."""
    torch.manual_seed(seed)
    layers = _layers(given.nodes["customer"].shape[1])
    optimiser = torch.optim.AdamW(layers.parameters(), lr=0.02, weight_decay=0.01)
    truth, aside = torch.tensor(fraud, dtype=torch.float32), torch.tensor(watched)
    best, best_epoch, weights = float("inf"), 0, b""
    for epoch in range(MOST_EPOCHS):
        logits = layers["head"](_forward(layers, given)[torch.tensor(positions)]).squeeze(1)
        losses = torch.nn.functional.binary_cross_entropy_with_logits(logits, truth, reduction="none")
        if (loss := losses[aside].mean().item()) < best:
            best, best_epoch, weights = loss, epoch, _packed(layers)
        elif epoch - best_epoch >= PATIENCE:
            break
        if epoch % 10 == 0:
            progress(f"HGT epoch {epoch + 1}, loss {loss:.3f}")
        optimiser.zero_grad()
        losses[~aside].mean().backward()
        torch.nn.utils.clip_grad_norm_(layers.parameters(), 1.0)
        optimiser.step()
    return weights


def embed(given: Input, weights: bytes) -> Floats:
    layers = _layers(given.nodes["customer"].shape[1])
    with np.load(io.BytesIO(weights), allow_pickle=False) as arrays:
        layers.load_state_dict({name: torch.from_numpy(arrays[name]) for name in arrays.files})
    with torch.no_grad():
        return np.array(_forward(layers, given).numpy(), np.float64)


def _packed(layers: Any) -> bytes:
    """Plain arrays, since `torch.save` writes a pickle."""
    buffer = io.BytesIO()
    np.savez(buffer, **{name: tensor.detach().numpy() for name, tensor in layers.state_dict().items()})
    return buffer.getvalue()
