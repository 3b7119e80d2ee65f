"""Files that people download and upload: sheets and PDFs."""
