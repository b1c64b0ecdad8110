"""The traffic office: the train controller, and help for trams whose signals have failed."""
