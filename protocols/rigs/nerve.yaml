description: A virtual nerve to rehearse on. Each fibre is a new canal or otolith afferent, which is lost after a random time.
unit: {kind: nerve}
