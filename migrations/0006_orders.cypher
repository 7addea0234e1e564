CREATE CONSTRAINT process_name IF NOT EXISTS FOR (process:Process) REQUIRE process.name IS UNIQUE;
CREATE CONSTRAINT procedure_key IF NOT EXISTS
FOR (procedure:Procedure) REQUIRE (procedure.process, procedure.version) IS UNIQUE;
CREATE CONSTRAINT order_key IF NOT EXISTS FOR (order:Order) REQUIRE (order.process, order.id) IS UNIQUE;

// An order may arrive before its payment. This finds the orders that still wait for theirs.
CREATE INDEX order_awaits IF NOT EXISTS FOR (order:Order) ON (order.awaits);
