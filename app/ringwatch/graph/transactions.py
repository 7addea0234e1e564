"""Stored payments, by id."""

from collections.abc import Iterable

from ringwatch.domain.transaction import Transaction
from ringwatch.graph.client import Tx


def by_id(tx: Tx, ids: Iterable[str]) -> dict[str, Transaction]:
    [found] = tx.run("graph/transactions", ids=list(ids))
    return {node["id"]: Transaction.from_node(node) for node in found["transactions"]}
