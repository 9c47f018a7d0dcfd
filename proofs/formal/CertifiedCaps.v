(** Theorem B. The trees are those that `gaffke-verify improve` writes for these caps, joined and cut into lines. *)

From Coq Require Import QArith String.
From Gaffke Require Import Rational Certificates.
Open Scope R_scope.

Definition cap_improves (x : list R) (t : R) : Prop :=
  let n := List.length x in
  let H := capped x t in
  t < K x /\ merger n H /\ symmetric n H /\ nonincreasing n H /\ strictly_dominates n H K.

Lemma certified x t trees :
  (forallb (Qle_bool 0) x && negb (Qle_bool (K_rational x) t) && check x t trees)%bool = true ->
  forall x' t', map Q2R x = x' -> Q2R t = t' -> cap_improves x' t'.
Proof.
  intros [[Hx Hlt]%andb_prop Hcheck]%andb_prop ? ? <- <-.
  destruct (Qle_spec (K_rational x) t) as [|Ht]; [easy|]. rewrite rational_K_agrees_proved in Ht.
  split; [easy|]. split; [now apply (check_sound _ _ _ trees)|]. apply capped_improves; [|easy].
  split; [easy|]. apply Forall_map, Forall_forall. intros v Hv. rewrite forallb_forall in Hx. specialize (Hx v Hv).
  rewrite <- Q2R_zero. now destruct (Qle_spec 0 v).
Qed.

Ltac same_numbers := unfold Q2R; simpl; repeat (apply (f_equal2 cons); [lra|]); easy || lra.

Lemma cap_at_three : cap_improves [1 / 2; 2; 2] (7 / 20).
Proof.
  apply (certified [1 # 2; 2; 2]%Q (7 # 20)
    [ "aB.C.B.C.B.C.AAbcabcabcA.A..........AbcabcbcA.B.C.aAabcbcB.C.A.B.AA.c..c.......cABabC.b....Acc..c..c";
      "..Bc..c..bAC.b..b...abcbcA.B............b..cb...bcbcAabACacB.c....bCb...AC..b..CC..C..cAB.c..B..abcB";
      ".A.....abC....abC..cB..BC..c...AaabC.....b.b..cAaabcB......c.c....b.b..AbAbcc...cc.Abb..c..B..b..c.a";
      "bcA.....cAc.c..abA....abcbA......bc.c.AbAcc..B.c..c.BAc...A..c..B..b.cAcAbb..C.b..b.CAb...A..b..C..c";
      ".b...." ]%string).
  - now vm_compute.
  - same_numbers.
  - same_numbers.
Qed.

Lemma cap_at_a_tail_level : cap_improves [1 / 2; 1 / 2; 70] (1 / 40).
Proof.
  apply (certified [1 # 2; 1 # 2; 70]%Q (1 # 40)
    [ "abC.C.C.cABABBAABABBAAabcbcCaabcabcC.abcC.abcB.B...............cB.B..aababcC.abcC.C.abcB.B..........";
      ".........BabcacA.......cbaBAcC.cA.B.aBbA.b...Ba...bA...abababcC.abcC.C.abcC.abcC.abcA.A.............";
      ".........Acb..b...BcBAa..Aca..a...a..BA.Aaa....a...BacA....BcAa..b..B...aAbcB....AcBb..a..A....abcA.";
      "AA.b......b..aA.b..A..A.b..BB.a...AA.b...BBB.a....BBB.a....AAAA.b....Ac...AAAA.b...Bc....BBBBB.a...A";
      "c.....AAAAA.aAcB.A...B.c..bcB.A....BAc.......BBBBBB.bBcA.B...A.c..acA.B....ABc........ABABABABBAAB.B";
      "aB....ABabA....BcABAB..b....aBbA...a......A..A..BB...AA...BBB...abcA.....AAA..aB.A....BBBB..bA.B....";
      ".AAAA.BabcA.....AAc.......BBBBB.AabcB.....BBc............." ]%string).
  - now vm_compute.
  - same_numbers.
  - same_numbers.
Qed.

Lemma cap_at_four : cap_improves [1 / 2; 2; 2; 2] (21 / 100).
Proof.
  apply (certified [1 # 2; 2; 2; 2]%Q (21 # 100)
    [ "aB.C.D.aB.C.D.aB.C.D.AaB.C.D.aB.C.D.B.C.D.AA.dbA.c..c..bc...AbAcd..d..cdbcdbcdbA...........cAd...db.";
      "..Abcdbb.Acc......d..b.c.d..bb.cc......aB.C.D.aB.C.D.B.C.D.AbAbcc.c...Ab.Ab.b....c.d..cAc.c..d..dd..";
      ".bcd.d.A.B..c.dA.B..d..bc.d..cdA.C..d..c........" ]%string).
  - now vm_compute.
  - same_numbers.
  - same_numbers.
Qed.

Theorem certified_caps_proved : certified_caps.
Proof. exact (conj cap_at_three (conj cap_at_a_tail_level cap_at_four)). Qed.
