"""Why there is no schedule, why an order is late or short, and what holds the plant back."""
