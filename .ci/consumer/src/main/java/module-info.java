module consumer {
  requires dev.holdfast;
  requires dev.holdfast.testkit;
}
