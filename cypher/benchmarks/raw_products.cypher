UNWIND $ids AS id
CREATE (:Product {id: id})
