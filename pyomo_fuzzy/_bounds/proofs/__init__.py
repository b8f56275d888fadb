"""One file a proof."""
