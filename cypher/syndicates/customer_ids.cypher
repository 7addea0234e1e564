MATCH (customer:Customer)
RETURN collect(customer.id) AS ids
