UNWIND $ids AS id
CREATE (:Customer {id: id})
