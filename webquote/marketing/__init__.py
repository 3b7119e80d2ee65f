"""Campaigns and price revisions, their review, and the check of advertised prices."""
