"""The discrete-event kernel: agents, their scheduler, and topics without sockets."""
