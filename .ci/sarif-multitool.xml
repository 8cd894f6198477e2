<?xml version="1.0" encoding="utf-8"?>
<!-- Validation must not depend on the network. -->
<Properties>
  <Properties Key="SARIF2006.UrisShouldBeReachable.Options">
    <Property Key="RuleEnabled" Value="Disabled" />
  </Properties>
</Properties>
