"""Plans for a whole building: the owner's share and each resident's."""
