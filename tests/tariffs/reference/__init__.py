"""A second calculator, written from the terms alone: day by day, with its own prices.

It imports nothing from webquote, so that a fault in the engine or the data is not repeated here.
Each tariff's module gives `random_request(rng)`, an order that is offered, and `bills(request)`.
"""
