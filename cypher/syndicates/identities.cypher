MATCH (community:Community)
RETURN community.id AS id, community.members AS members, community.joined AS joined, community.left AS left,
  community.alerted AS alerted
