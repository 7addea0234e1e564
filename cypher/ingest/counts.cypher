// Each count is kept ready by Neo4j, so none reads the graph.
CALL () { MATCH (trx:Trx) RETURN count(trx) AS payments }
CALL () { MATCH (customer:Customer) RETURN count(customer) AS customers }
CALL () { MATCH (product:Product) RETURN count(product) AS products }
CALL () { MATCH ()-[link:BOUGHT]->() RETURN count(link) AS bought }
CALL () { MATCH ()-[link:SOLD_BY]->() RETURN count(link) AS sold }
MATCH (ledger:Ledger {id: 'payments'})
RETURN payments, customers, products, bought, sold, ledger.arrivals AS arrivals
