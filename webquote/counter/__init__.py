"""The shop counter: what a 見積書 says, and how it is issued, compared and erased."""
