"""`/marketing`: campaigns and price revisions."""
