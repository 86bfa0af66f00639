(* Reports each key, and each press of a button with the mouse's place, until q is typed. *)
MODULE Clicks;

  FROM InOut IMPORT WriteString, WriteInt, WriteLn;
  FROM Mouse IMPORT keys, Mx, My, TrackMouse;
  FROM Terminal IMPORT BusyRead;

  VAR ch: CHAR;
      before: BITSET;

  PROCEDURE Report(bit: CARDINAL; name: ARRAY OF CHAR);
  BEGIN
    IF bit IN keys - before THEN WriteString(name); WriteInt(Mx, 0); WriteInt(My, 4); WriteLn END
  END Report;

BEGIN
  REPEAT
    before := keys;
    TrackMouse;
    Report(15, "left "); Report(14, "middle "); Report(13, "right ");
    BusyRead(ch);
    IF ch # 0C THEN WriteString("key "); WriteInt(ORD(ch), 0); WriteLn END
  UNTIL ch = "q"
END Clicks.
