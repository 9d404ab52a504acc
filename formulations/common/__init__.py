"""What both back ends share: preparing an instance, choosing a formulation, and judging an answer."""
