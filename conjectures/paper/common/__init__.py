"""Measurements that claims of several sections share."""
