"""LibreOffice Calc as a host: Basic wrappers call a bridge inside LibreOffice, which calls a worker in this Python."""
