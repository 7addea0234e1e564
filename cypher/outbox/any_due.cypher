RETURN EXISTS { (delivery:Delivery {destination: $name}) WHERE delivery.due <= timestamp() } AS found
