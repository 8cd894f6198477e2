<?xml version="1.0" encoding="UTF-8"?>
<!-- Only asks Maven for the EO project's parser, at -Deo.version. -->
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>polystat</groupId>
  <artifactId>reference-parser</artifactId>
  <version>0</version>
  <packaging>pom</packaging>
  <dependencies>
    <dependency>
      <groupId>org.eolang</groupId>
      <artifactId>eo-parser</artifactId>
      <version>${eo.version}</version>
    </dependency>
  </dependencies>
</project>
