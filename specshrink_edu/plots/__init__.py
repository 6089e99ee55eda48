"""The course's matplotlib figures. They use no pyplot state and no widgets."""
