"""Talking to a real MQTT broker, and outlasting its failures."""
